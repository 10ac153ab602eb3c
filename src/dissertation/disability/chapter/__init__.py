"""The chapter: data, stand-ins, exhibits and the tasks that build them."""
