"""Records beyond the power system: weather, buildings and whole-energy-system sectors."""

from harmonised_data.extras import buildings, sectors, weather

__all__ = ["buildings", "sectors", "weather"]
