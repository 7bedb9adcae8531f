namespace InvariantDsl.Language.Algebra;

/// <summary>What a value would be in Python, which decides what an operator on it would mean there.</summary>
internal enum Form
{
    /// <summary>A plain number, or else something that Python could not have written, such as <c>[1; 2]</c> or a state.</summary>
    Own,

    /// <summary><c>[1, 2]</c>.</summary>
    List,

    /// <summary><c>[[1, 2], [3, 4]]</c>.</summary>
    ListOfRows,

    /// <summary>Worked out from lists, which Python would have repeated, joined or refused.</summary>
    ListArithmetic,

    /// <summary>An array of one dimension. It is held as a row or a column, but is neither.</summary>
    Flat,

    /// <summary>An array of two dimensions.</summary>
    Grid,

    /// <summary>An <c>np.matrix</c>, whose <c>*</c> is the matrix product.</summary>
    Matrix,
}
