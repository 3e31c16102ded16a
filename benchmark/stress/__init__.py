"""Where each method breaks: trained once at rest, then tested as one condition worsens."""
