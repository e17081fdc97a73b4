title: SEIRS with a seasonal rate of contact
parameters: {beta: 0.5, amplitude: 0.2, sigma: 0.25, gamma: 0.2, omega: 0.01}
flows:
  - S -> E: beta*(1 + amplitude*cos(2*pi*t/365))*S*I
  - E -> I: sigma*E
  - I -> R: gamma*I
  - R -> S: omega*R
initial: {S: 0.999, E: 0, I: 0.001, R: 0}
