"""The files beside the preferences: places, groups, pins and forbidden pairs."""
