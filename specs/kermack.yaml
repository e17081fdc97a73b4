name: kermack
title: Closed SIR epidemic

compartments:
  S: susceptible
  I: infectious
  R: removed

parameters:
  beta: {value: 1.66, description: transmission rate}
  gamma: {value: 0.4545, description: removal rate}
  N: {value: 763, description: population size}

equations:
  S: -beta*S*I/N
  I: beta*S*I/N - gamma*I
  R: gamma*I

disease_free: {S: N}

initial: {S: N - 1, I: 1, R: 0}
