from rm_openspiel.cli.main import launch

launch()
