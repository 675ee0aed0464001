mod k_opt;
mod kick;
mod lin_kernighan;
mod recharge;
mod sisr;
mod splice;
mod two_opt;
