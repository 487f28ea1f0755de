"""The HTTP entrypoint. Imports point one way: `app`, `dashboard`, `api`, `transport`, `auth`."""
