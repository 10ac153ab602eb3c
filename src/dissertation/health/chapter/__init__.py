"""The chapter on measurement error in health: data, estimation runs, exhibits and tasks."""
