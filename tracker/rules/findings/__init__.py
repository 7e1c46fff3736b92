"""What the records say is wrong with a bearing, and what keeps a machine out of service."""
