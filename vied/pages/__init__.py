"""What the live page and the reports share: templates, figures, and the story of a disturbance."""
