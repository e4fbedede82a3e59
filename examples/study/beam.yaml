# The lightest beam that is strong and stiff enough.
#   thalweg run examples/study/beam.yaml
parameters: # in millimetres
  height: { min: 40, max: 200, start: 100 }
  width: { min: 40, max: 120, start: 80 }
  wall: { min: 1, max: 25, start: 6 }

command: [python3, beam.py, '{height}', '{width}', '{wall}']

outputs:
  mass: objective # kg
  stress: { max: 160 } # MPa
  deflection: { max: 6 } # mm
  slenderness: { max: 45 } # thinner walls would buckle

maxEvaluations: 100
parallel: 2
