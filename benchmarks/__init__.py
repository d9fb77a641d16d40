"""The benchmarks of svrsqp against its peers. benchmarks/run is the command."""
