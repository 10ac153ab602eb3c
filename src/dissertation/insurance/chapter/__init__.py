"""The chapter on unemployment insurance: data, runs, exhibits and their tasks."""
