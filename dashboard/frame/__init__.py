"""What surrounds the tabs: the headline, the cautions, the sidebar and the replay."""
