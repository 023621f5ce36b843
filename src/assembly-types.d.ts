/** Lets the host import the constants that it shares with the AssemblyScript core. */
type u32 = number;
type i32 = number;
type bool = boolean;
