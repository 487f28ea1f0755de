"""Who is calling, which routes they may call, and what they may see."""
