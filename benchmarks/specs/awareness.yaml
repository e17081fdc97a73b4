title: SIRS in which contacts fall with prevalence, and mixing is a power law
parameters: {beta: 0.5, caution: 20, power: 1.5, gamma: 0.2, omega: 0.01}
flows:
  - S -> I: beta*exp(-caution*I)*S^power*I
  - I -> R: gamma*I
  - R -> S: omega*R
initial: {S: 0.999, I: 0.001, R: 0}
