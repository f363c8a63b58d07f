"""A fictional group, built through the services. Each module tells one part of its story."""
