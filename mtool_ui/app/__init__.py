"""The Streamlit app: its shell, state, form, widgets and views."""
