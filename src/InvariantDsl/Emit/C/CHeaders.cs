using System.Text.RegularExpressions;

namespace InvariantDsl.Emit.C;

/// <summary>What the generated files must not replace or hide.</summary>
internal static class CHeaders
{
    /// <summary>Enough of a file for <see cref="IsGenerated"/>.</summary>
    public const int BannerLength = 64;

    /// <summary>File systems may ignore letter case.</summary>
    private static readonly HashSet<string> SystemNames = new(
        (
            // Standard C, up to C23.
            "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic "
            + "stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype "

            // POSIX, without those in folders.
            + "aio cpio devctl dirent dlfcn endian fcntl fmtmsg fnmatch ftw glob grp iconv langinfo libgen libintl monetary "
            + "mqueue ndbm netdb nl_types poll pthread pwd regex sched search semaphore spawn strings stropts syslog tar "
            + "termios trace ulimit unistd utime utmpx wordexp "

            // What those include in glibc, newlib, Apple's and Microsoft's libraries, and what these add beside them.
            + "alloca availability corecrt crtdefs features getopt ieeefp intrin io malloc memory newlib reent sal "
            + "syslimits vadefs vcruntime windows xlocale"
        ).Split(' '),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a header would be found in place of the system's, once its folder is on the include path.</summary>
    public static bool HidesSystemHeader(string fileName) => SystemNames.Contains(Path.GetFileNameWithoutExtension(fileName));

    /// <summary>Where nobody names the file. No prefix has a hyphen, so two models cannot meet in one name.</summary>
    public static string NameFor(string prefix) => prefix + (HidesSystemHeader(prefix) ? "-model.h" : ".h");

    /// <summary>Whether some version of ours wrote a file, or it is empty. InvariantDsl.C.targets has the same test.</summary>
    public static bool IsGenerated(string start) => Regex.IsMatch(start, @"^(\z|/\*\s+\* InvariantDsl wrote this file from )");
}
