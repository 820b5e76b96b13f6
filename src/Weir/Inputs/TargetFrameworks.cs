using NuGet.Frameworks;
using static NuGet.Frameworks.FrameworkConstants;

namespace Weir;

/// <summary>
/// Orders folder names such as <c>net10.0</c>: .NET over .NET Standard over .NET Framework over the rest, then by version,
/// then portable over platform-specific. <c>Weir.targets</c> picks a project's framework by the same order.
/// </summary>
internal static class TargetFrameworks
{
    /// <summary>A key that is greater for a newer framework, and least for a name that is no framework.</summary>
    public static (int Family, Version Version, bool IsPortable) Rank(string name)
    {
        var framework = Parse(name);
        int family = framework.Framework switch
        {
            FrameworkIdentifiers.NetCoreApp => 4,
            FrameworkIdentifiers.NetStandard => 3,
            FrameworkIdentifiers.Net => 2,
            _ => framework.IsSpecificFramework ? 1 : 0,
        };
        return (family, framework.Version, !framework.HasPlatform);
    }

    /// <summary>Reads a short or long name. No name at all means any framework.</summary>
    public static NuGetFramework Parse(string? name)
    {
        try
        {
            return string.IsNullOrEmpty(name) ? NuGetFramework.AnyFramework : NuGetFramework.Parse(name);
        }
        catch (Exception e) when (e is ArgumentException or FrameworkException)
        {
            return NuGetFramework.UnsupportedFramework;
        }
    }
}
