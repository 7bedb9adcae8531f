namespace InvariantDsl.Build.Tests;

/// <summary>
/// A user's project outside the repository, in a folder with an awkward name, that references the packed package.
/// </summary>
internal sealed class Consumer
{
    public const string Program =
        "<OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>";

    private const string Reference = """<ItemGroup><PackageReference Include="InvariantDsl" Version="1.0.0" /></ItemGroup>""";

    private bool restored;

    public Consumer(PackedSolution packed, string properties = Program, string rest = Reference, string folder = "C# projects é")
    {
        Root = packed.NewFolder(folder);
        Write("App.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                {packed.RestoreProperties}
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                {properties}
              </PropertyGroup>
              {rest.Replace("1.0.0", PackedSolution.Version)}
            </Project>
            """);
    }

    public string Root { get; }

    public string Cache => this["obj/InvariantDsl"];

    public Dictionary<string, string> Environment { get; } = [];

    public string this[string name] => Path.GetFullPath(Path.Combine(Root, name));

    public void Write(string name, string text) => Scratch.Write(this[name], text);

    /// <summary>Adds a model, and a program that prints True if it is solved.</summary>
    public Consumer WithCart()
    {
        Write("cart.inv", Models.Cart);
        Write("Program.cs", "Console.Write(App.Cart.SafeSet.Contains(new App.Cart.State(p: 1, v: 1)));");
        return this;
    }

    public Command Dotnet(params string[] arguments) => new("dotnet", Root, arguments, Environment);

    public Command Build(params string[] arguments)
    {
        string[] restore = restored ? ["--no-restore"] : [];
        restored = true;
        return Dotnet(["build", .. restore, .. arguments]);
    }

    public string Run() => Dotnet(this["bin/Debug/net10.0/App.dll"]).Succeeds();
}
