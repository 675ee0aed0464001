"""The paper's algorithms, which its methods run and `chargeroute.paper` shows step by step."""
