name: sirv
title: SIR with vaccination at entry

compartments:
  s: susceptible
  i: infectious
  r: recovered
  v: vaccinated

parameters:
  mu: {value: 0.7, description: birth rate}
  beta: {value: 1.98, description: transmission rate}
  tau: {value: 0.3, description: death rate}
  gamma: {value: 0.5, description: recovery rate}
  p: {value: 0.6, range: [0, 1], description: share vaccinated at birth}

equations:
  s: (1 - p)*mu - beta*i*s - tau*s
  i: beta*i*s - gamma*i - tau*i
  r: gamma*i - tau*r
  v: p*mu - tau*v

initial: {s: 0.65, i: 0.1, r: 0, v: 0.2}

scenarios:
  low coverage: {p: 0.1}
  medium coverage: {p: 0.4}
  high coverage: {p: 0.9}
