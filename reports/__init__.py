"""What leaves the lab: claims and the scope, certificates, and every PDF."""
