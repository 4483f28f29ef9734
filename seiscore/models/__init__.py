"""One module a model. Each lists its descriptions in `MODELS`, where `seiscore.registry` finds them."""
