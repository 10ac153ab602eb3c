from .data.published import published_covariance as published_covariance
from .data.published import published_model as published_model
