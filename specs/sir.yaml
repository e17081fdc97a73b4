name: sir
title: SIR with births and deaths

compartments:
  s: susceptible
  i: infectious
  r: recovered

parameters:
  mu: {value: 0.7, description: birth rate}
  beta: {value: 1.98, description: transmission rate}
  tau: {value: 0.3, description: death rate}
  gamma: {value: 0.5, description: recovery rate}

equations:
  s: mu - beta*i*s - tau*s
  i: beta*i*s - gamma*i - tau*i
  r: gamma*i - tau*r

initial: {s: 0.65, i: 0.1, r: 0}
