"""The one door to Singular."""
