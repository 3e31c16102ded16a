"""Each paper's claims as it defines them, and the steps from its protocol to ours."""
