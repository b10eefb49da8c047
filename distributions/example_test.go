package distributions_test

import (
	"fmt"
	"log"

	"github.com/montegum/montegum/distributions"
)

// Five readings have the mean 10 and a standard uncertainty of 0.3536.
func Example() {
	d, err := distributions.StudentT(10, 0.3536, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("standard deviation %.3f\n", d.StdDev())
	fmt.Printf("95 %% interval [%.3f, %.3f]\n", d.Quantile(0.025), d.Quantile(0.975))
	fmt.Printf("k = 2 covers %.0f %%\n", 100*(d.CDF(10+2*0.3536)-d.CDF(10-2*0.3536)))
	// Output:
	// standard deviation 0.500
	// 95 % interval [9.018, 10.982]
	// k = 2 covers 88 %
}
