// Puts rederive's questions to a regex engine.

using System.Text;

var output = new StreamWriter(Console.OpenStandardOutput()) { NewLine = "\n" };
output.WriteLine($"rederive-runner 1\nversion {Engine.Version}\noffsets utf-16\noperations find captures\nready");
output.Flush();
Engine? engine = null;
while (Console.ReadLine()?.Split(' ') is [var request, .. var fields])
{
    if (request == "end")
    {
        output.WriteLine("end");
        output.Flush();
        continue;
    }
    var text = Encoding.UTF8.GetString(Convert.FromHexString(fields[0][1..]));
    try
    {
        int[] offsets = [];
        if (request == "compile")
        {
            engine = null;
            engine = new Engine(text, fields[1].Trim('-'));
        }
        else if (engine != null)
        {
            offsets = engine.Search(text);
        }
        output.WriteLine($"ok {string.Join(',', request == "captures" ? offsets : offsets.Take(2))}".Trim());
    }
    catch (Failure failure)
    {
        output.WriteLine(failure.Message.ReplaceLineEndings(" "));
    }
}

/// <summary>Thrown with a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT".</summary>
sealed class Failure(string reply) : Exception(reply);

// YOUR ENGINE STARTS HERE. System.Text.RegularExpressions stands in for it.

sealed class Engine
{
    public static string Version => Environment.Version.ToString();

    readonly System.Text.RegularExpressions.Regex regex;

    /// <summary><paramref name="flags"/> has letters such as `i`.</summary>
    public Engine(string pattern, string flags)
    {
        try
        {
            regex = new(flags == "" ? pattern : $"(?{flags}){pattern}");
        }
        catch (System.Text.RegularExpressions.RegexParseException error)
        {
            throw new Failure($"refused {error.Error}");
        }
    }

    /// <summary>
    /// The first match: its start and end in UTF-16 units, and then each group's, or -1 twice if it
    /// is unset. Empty for no match.
    /// </summary>
    public int[] Search(string haystack)
    {
        var match = regex.Match(haystack);
        var groups = match.Success ? match.Groups.Values : [];
        return [.. groups.SelectMany(it => it.Success ? new[] { it.Index, it.Index + it.Length } : [-1, -1])];
    }
}

// YOUR ENGINE ENDS HERE.
