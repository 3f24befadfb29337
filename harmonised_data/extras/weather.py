"""Weather, and the yields and efficiencies that follow from it."""
