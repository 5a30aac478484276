"""Models of Pyomo, CVXPY and PuLP as jobs. A library is imported only when it has made the model."""
