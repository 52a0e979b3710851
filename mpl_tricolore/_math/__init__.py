"""Math on arrays, with numpy alone. Nothing here checks its input."""
