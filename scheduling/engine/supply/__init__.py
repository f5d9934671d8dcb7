"""Orders to lots: netting, lot sizes, alternates, splits, routings and cycles."""
