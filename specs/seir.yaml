name: seir
title: SEIR

compartments:
  S: susceptible
  E: exposed
  I: infectious
  R: recovered

parameters:
  Lambda: {value: 10, description: recruitment rate}
  mu: {value: 0.01, description: death rate}
  beta: {value: 5e-4, description: transmission rate}
  sigma: {value: 0.2, description: progression rate}
  gamma: {value: 0.1, description: recovery rate}

flows:
  - -> S: Lambda
  - S -> E: beta*S*I
  - E -> I: sigma*E
  - I -> R: gamma*I
  - S ->: mu*S
  - E ->: mu*E
  - I ->: mu*I
  - R ->: mu*R

initial: {S: 990, E: 0, I: 10, R: 0}
