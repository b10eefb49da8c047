package engine

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/montegum/montegum/internal/vec"
)

// chunkSize is the number of trials drawn from one seeding of the streams, and
// the unit in which work is shared out.
const chunkSize = 16 * vec.Block

func chunksIn(trials int64) int64 { return (trials + chunkSize - 1) / chunkSize }

// parallel calls do for each of n tasks, on at most so many workers. Worker 0 is
// the calling goroutine. Workers share nothing but the counter of tasks.
func parallel(ctx context.Context, workers int, n int64, do func(worker int, task int64)) error {
	workers = int(min(int64(workers), n))
	batch := min(max(n/int64(256*max(workers, 1)), 1), 16)
	var next atomic.Int64
	work := func(worker int) {
		for {
			end := next.Add(batch)
			for task := end - batch; task < min(end, n) && ctx.Err() == nil; task++ {
				do(worker, task)
			}
			if end >= n || ctx.Err() != nil {
				return
			}
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	return ctx.Err()
}

// play goes through a chunk of a run of so many trials. visit gets the number
// of each block's first trial, and how many of its trials belong to the run.
func play(ctx context.Context, p player, chunk, trials int64, visit func(first int64, n int)) {
	p.seek(chunk)
	for first := chunk * chunkSize; first < min(trials, (chunk+1)*chunkSize) && ctx.Err() == nil; first += vec.Block {
		p.advance()
		visit(first, int(min(vec.Block, trials-first)))
	}
}

// collect returns the first trials of every output.
func collect(ctx context.Context, players []player, newPlayer func() player, outputs int, trials int64) ([][]float64, error) {
	y := make([][]float64, outputs)
	for o := range y {
		y[o] = make([]float64, trials)
	}
	err := parallel(ctx, len(players), chunksIn(trials), func(worker int, chunk int64) {
		if players[worker] == nil {
			players[worker] = newPlayer()
		}
		p := players[worker]
		play(ctx, p, chunk, trials, func(first int64, n int) {
			for o := range y {
				copy(y[o][first:], p.output(o)[:n])
			}
		})
	})
	return y, err
}
