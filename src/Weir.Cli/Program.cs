using Weir.Cli;

return WeirTool.Run(args, Terminal.OfProcess());
