from .published import published_covariance as published_covariance
from .published import published_model as published_model
