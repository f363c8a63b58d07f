"""Signing in, invitations, second factors and the first run."""
