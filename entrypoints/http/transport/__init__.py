"""How a request reaches its handler, and how a reply or an error gets back."""
