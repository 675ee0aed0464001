mod k_opt;
mod kick;
mod lin_kernighan;
mod recharge;
mod sisr;
mod two_opt;
