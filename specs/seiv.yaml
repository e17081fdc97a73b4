name: seiv
title: SEIV with logistic growth

compartments:
  S: susceptible
  E: exposed
  I: infectious
  V: vaccinated

parameters:
  r: {value: 0.6, description: intrinsic growth rate}
  K: {value: 1e6, description: carrying capacity}
  alpha: {value: 0.3, description: vaccination rate}
  gamma: {value: 0.45, description: progression rate}
  beta1: {value: 2e-7, description: transmission rate from the exposed}
  beta2: {value: 1.5e-7, description: transmission rate from the infectious}
  mu: {value: 0.004, description: death rate}

assume:
  - r > alpha

equations:
  S: r*S*(1 - S/K) - alpha*S - beta1*S*E - beta2*S*I
  E: beta1*S*E + beta2*S*I - gamma*E - mu*E
  I: gamma*E - mu*I
  V: alpha*S - mu*V

initial: {S: 10000, E: 5000, I: 1000, V: 5500}

scenarios:
  endemic: {}
  disease-free: {K: 1e4, alpha: 0.2, gamma: 0.5, beta2: 1e-7}
  oscillating: {beta1: 2e-8, K: 1e7}
