namespace Weir.Benchmarks;

/// <summary>A benchmark could not be run, so it has no figures.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
