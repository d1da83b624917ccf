"""The `qbxgen` command."""
