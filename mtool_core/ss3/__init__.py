"""Stock Synthesis 3.30 models: finding their files, walking their values, and editing them in place."""
