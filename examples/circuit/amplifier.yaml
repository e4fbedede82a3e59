# The least power at which one transistor gives 24 dB, to within 1 dB up to 1 MHz.
#   thalweg run examples/circuit/amplifier.yaml
parameters: # in ohms
  rbias: { min: 5e3, max: 50e3, start: 12e3, scale: log }
  rcollector: { min: 200, max: 20e3, start: 2e3, scale: log }
  remitter: { min: 10, max: 2e3, start: 150, scale: log }

templates: [amplifier.cir.template] # filled in for each trial, as amplifier.cir
command: [ngspice, --batch, amplifier.cir]
timeout: 30

outputs: # ngspice prints lines such as "gain = 2.41e+01"
  power: objective # mW
  gain: { min: 24 } # dB at 10 kHz
  droop: { max: 1 } # dB lost at 1 MHz
  headroom: { min: 2 } # V across the transistor

maxEvaluations: 150
