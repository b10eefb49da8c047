# In the layout of Suncal 1.2: one calculation, and no units.
correlations:
- cor: '0.6000'
  var1: a
  var2: b
- cor: '0.0000'
  var1: a
  var2: m
functions:
- desc: Areal density
  expr: m/(a*b)
  name: sigma
- desc: Aspect, in nepers
  expr: -log(b) + log(a)
  name: ''
inputs:
- mean: 0.3
  name: a
  uncerts:
  - {degf: .inf, dist: normal, name: u(a), std: 3E-4}
- mean: 0.2
  name: b
  uncerts:
  - {conf: 95, degf: .inf, dist: normal, name: u(b), unc: '0.0008'}
- mean: 1.5
  name: m
  uncerts:
  - {a: '.003', degf: .inf, dist: uniform, k: 2, name: u(m)}
samples: 200000
