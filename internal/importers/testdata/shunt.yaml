- description: "Current through a shunt, corrected to 23 \xB0C.\nThe voltmeter is on its 1 V range."
  functions:
  - desc: Current
    expr: V/R
    name: I
    tolerance:
      high: '2.5025'
      low: -Infinity
      nominal: null
      units: ampere
    units: milliampere
  - desc: Resistance in use
    expr: R_0*(1 + alpha*(T - [23 degC]))
    name: R
    units: ohm
  inputs:
  - autocorrelate: true
    desc: Voltage across the shunt
    mean: 250.1
    name: V
    numnewmeas: null
    typea:
    - 250.12
    - 250.07
    - 250.11
    - 250.06
    - 250.14
    uncerts:
    - a: 40ppm + 0.002%range(1000)
      degf: .inf
      desc: One-year specification
      dist: uniform
      name: meter
      units: millivolt
    - a: '10'
      degf: .inf
      dist: resolution
      name: display
      units: microvolt
    units: millivolt
  - desc: Shunt at 23 °C
    mean: 100.0
    name: R_0
    uncerts:
    - conf: '.95'
      degf: 12
      dist: normal
      name: certificate
      unc: 0.02%
    - degf: 8
      dist: t
      name: drift
      std: '.005'
    units: milliohm
  - mean: 20
    name: alpha
    uncerts:
    - a: 25%
      dist: triangular
      name: u(alpha)
    units: ppm / delta_degC
  - mean: 28.0
    name: T
    uncerts:
    - a: 3.6
      dist: arcsine
      name: u(T)
      units: delta_degF
    units: degree_Celsius
  mode: uncertainty
  name: Shunt
  samples: 200000
  seed: 7
- LL: 2.49
  UL: 2.51
  mode: risk
  name: False accepts
