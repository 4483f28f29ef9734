"""How hard the ground may shake."""
