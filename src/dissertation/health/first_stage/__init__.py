"""What is estimated before the life cycle is solved, given the chain of health:

spouse           mean income by latent state
wages            the wage process by minimum distance
pensions         pension rules, and average earnings imputed from pensions
margins          normal and asymmetric Laplace margins, and the Gaussian copula
initial_states   assets and average earnings at 50, by latent state
"""
