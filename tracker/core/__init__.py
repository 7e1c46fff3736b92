"""What reads and writes share: the settings, `Context`, `Transaction`, and looking things up."""
