"""Hour meters from telematics feeds and saved snapshots."""
