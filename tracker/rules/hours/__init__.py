"""How many hours a machine and a bearing have run."""
