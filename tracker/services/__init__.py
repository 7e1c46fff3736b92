"""What users do, one function and one transaction each. Permissions are checked here."""
