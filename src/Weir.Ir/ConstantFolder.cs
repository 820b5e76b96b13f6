namespace Weir.Ir;

/// <summary>Gives each op its meaning.</summary>
public static class ConstantFolder;
