name: sirs
title: SIRS with disease deaths

compartments:
  S: susceptible
  I: infectious
  R: recovered

parameters:
  Lambda: {value: 10, description: recruitment rate}
  mu: {value: 0.02, description: natural death rate}
  alpha: {value: 0.03, description: disease death rate}
  phi: {value: 0.2, description: recovery rate}
  beta: {value: 0.002, description: transmission rate}
  gamma: {value: 0.05, description: rate at which immunity wanes}

equations:
  S: Lambda - beta*S*I - mu*S + gamma*R
  I: beta*S*I - (mu + alpha + phi)*I
  R: phi*I - (mu + gamma)*R

initial: {S: 450, I: 10, R: 0}
