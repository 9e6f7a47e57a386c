namespace CFoSR.Core.Model;

/// <summary>The share of the mass that lies between two sieves.</summary>
internal readonly record struct SizeClass(double FromMm, double ToMm, double MassShare);
