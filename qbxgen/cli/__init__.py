"""The `qbxgen` command and its problem files."""
