name: dengue
title: Host-vector SEIR and SEI

compartments:
  Sh: susceptible hosts
  Eh: exposed hosts
  Ih: infectious hosts
  Rh: recovered hosts
  Sv: susceptible vectors
  Ev: exposed vectors
  Iv: infectious vectors

parameters:
  Lambda_h: {value: 10, description: recruitment rate of hosts}
  mu_h: {value: 0.001, description: death rate of hosts}
  beta_h: {value: 3e-5, description: transmission rate from vectors to hosts}
  nu_h: {value: 0.2, description: progression rate in hosts}
  gamma: {value: 0.15, description: recovery rate of hosts}
  Lambda_v: {value: 2000, description: recruitment rate of vectors}
  mu_v: {value: 0.1, description: death rate of vectors}
  beta_v: {value: 3e-5, description: transmission rate from hosts to vectors}
  nu_v: {value: 0.1, description: progression rate in vectors}

equations:
  Sh: Lambda_h - beta_h*Sh*Iv - mu_h*Sh
  Eh: beta_h*Sh*Iv - (nu_h + mu_h)*Eh
  Ih: nu_h*Eh - (gamma + mu_h)*Ih
  Rh: gamma*Ih - mu_h*Rh
  Sv: Lambda_v - beta_v*Sv*Ih - mu_v*Sv
  Ev: beta_v*Sv*Ih - (nu_v + mu_v)*Ev
  Iv: nu_v*Ev - mu_v*Iv

initial: {Sh: 9990, Eh: 0, Ih: 10, Rh: 0, Sv: 20000, Ev: 0, Iv: 0}
