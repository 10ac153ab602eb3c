"""The life-cycle model of saving and hours. The modules, in the order in which to read them:

model        what the user declares
budget       taxes, pensions and the floor in one period
grids        nodes for assets, cash, average earnings, leisure and the wage shock
saving       the best saving for given cash and hours, by endogenous grid points
choice       the best hours at any state
solution     backward induction
discrete     the same model with every choice on a grid, by brute force
simulation   lives under fixed draws
costs        the cost of bad health
moments      the 118 moments, in a panel and in simulated lives
search       the coordinates of the search, and the paper's Sobol rounds
estimation   indirect inference
"""
