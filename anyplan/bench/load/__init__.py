"""What `anyplan load` runs. Servers are seen only from outside: through a socket, and as the system sees them."""
