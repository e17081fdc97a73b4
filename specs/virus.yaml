name: virus
title: Target cells, infected cells and virus

compartments:
  T: target cells
  I: infected cells
  V: free virus

parameters:
  lambda: {value: 1e4, description: supply of target cells}
  d: {value: 0.01, description: death rate of target cells}
  k: {value: 2.4e-8, description: infection rate}
  delta: {value: 1, description: death rate of infected cells}
  p: {value: 3000, description: virus output of an infected cell}
  c: {value: 23, description: clearance rate of virus}

equations:
  T: lambda - d*T - k*T*V
  I: k*T*V - delta*I
  V: p*I - c*V

initial: {T: 1e6, I: 0, V: 1e-3}
