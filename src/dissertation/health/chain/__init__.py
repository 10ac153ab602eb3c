"""The hidden Markov model for panels. The modules, in the order in which to read them:

model            what the user declares, and the probabilities of a chain
panel            a tidy table, checked and laid out by person and age
tree             the forward-backward recursion over shared beginnings of histories
shapes           probabilities by age from counts: free, constant or logit
em               accelerated EM
two_step         the paper's estimator
closed_form      the paper's identification argument, as an estimator
identification   whether the measures can tell the states apart
estimation       `fit`: starts, order of the states, bootstrap
results          `Fit` and its file
smoothing        likelihood and state probabilities at given parameters
simulation       synthetic panels
"""
